"""What a result shows at a prompt and in a notebook."""
