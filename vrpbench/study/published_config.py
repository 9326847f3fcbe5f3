"""The config's key `published_tables`: a user's own tables of other papers' results."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vrpbench.errors import suggestion
from vrpbench.formats.tables.cells import DecimalMark
from vrpbench.formats.tables.columns import ROLES
from vrpbench.validation import Strict


def _role(role: str) -> str:
    """Refuse what no column can be."""
    if role not in ROLES:
        raise ValueError(f"{role!r} is no role of a column{suggestion(role, ROLES)}")
    return role


Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
Seconds = Annotated[float, Field(gt=0, le=1e9, strict=True)]


class PublishedTableConfig(Strict):
    """A table of results, where they come from, and how to read it if that is not plain."""

    file: Text = Field(description="The path of the table")
    source: Text | None = Field(None, description="The paper and its table, as a caption cites it")
    machine: Text | None = Field(None, description="The processor of its runs")
    seconds: Seconds | None = Field(
        None, description="The time of a run, where the table has no times"
    )
    seconds_per_node: Seconds | None = Field(None, description="The same, for each node")
    table: Text | None = Field(None, description="Only this sheet or table, by name or number")
    columns: dict[Text, Annotated[str, AfterValidator(_role)]] = Field(
        {}, description="The role of a column, by its heading"
    )
    decimal: DecimalMark | None = Field(None, description="The decimal mark")
    experiment: Text | None = Field(None, description="Only this experiment of a runs.csv")

    @model_validator(mode="after")
    def _one_time(self) -> Self:
        """Refuse two times of a run."""
        if self.seconds and self.seconds_per_node:
            raise ValueError("give `seconds` or `seconds_per_node`, but not both")
        return self


def _as_tables(value: Any) -> Any:
    """Let one table stand for a list of it, and a path for a table."""
    tables = value if isinstance(value, list) else [value]
    return [{"file": table} if isinstance(table, str) else table for table in tables]


PublishedTables = Annotated[
    list[PublishedTableConfig],
    BeforeValidator(
        _as_tables,
        json_schema_input_type=str | PublishedTableConfig | list[str | PublishedTableConfig],
    ),
]
