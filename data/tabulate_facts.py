"""Writes data/facts from the instances themselves. Run it after adding a set."""

from vrpbench.formats.as_csv import as_csv
from vrpbench.instances.facts import Facts
from vrpbench.instances.sets import SETS, instances_of
from vrpbench.storage import DATA

for set_name in SETS:
    members = instances_of(set_name).items()
    rows = [{"instance": name, **Facts.of(instance.load()).row()} for name, instance in members]
    (DATA / "facts" / f"{set_name}.csv").write_text(as_csv(list(rows[0]), rows))
