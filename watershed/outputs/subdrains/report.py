"""What the two reports share: their words, and the table of a design file's settings."""

from collections.abc import Iterator, Sequence

from watershed.locale import Language
from watershed.outputs.documents.model import Block
from watershed.outputs.documents.settings import design_rows, settings_table
from watershed.outputs.documents.words import Words
from watershed.project.section import Part
from watershed.project.subdrains import SubdrainDesign


class SubdrainWords(Words):
    def __init__(self, language: Language) -> None:
        super().__init__(language, "short_report", "subdrains", symbols="subdrain_symbols")

    @property
    def months(self) -> list[str]:
        return self.phrases["months"].split()


def design_settings(design: SubdrainDesign, words: Words) -> list[Block]:
    def rows(title: str, part: Part) -> Iterator[Sequence[str]]:
        return design_rows(title, part, lambda key: meanings[key or f"section_{title}"], words)

    meanings, parts = words.sections["subdrain_settings"], [each for each in design if isinstance(each[1], Part)]
    parts.sort(key=lambda each: each[0] in SubdrainDesign.model_fields)
    return [words.paragraph("design_settings"), settings_table((row for each in parts for row in rows(*each)), words)]
