"""Reports and workbooks, whatever their subject."""
