"""Made-up OpenStreetMap files of any size, for timing `ttcrp region build`.

The roads are a bent grid in which every node is on a road and near the sites, so nothing can be
filtered out early. One street in five is one-way, some ways are service roads or too low for a
truck, and one junction in a hundred has a turn restriction.
"""

import math
import random
from collections.abc import Iterator
from pathlib import Path

import osmium

WEST, SOUTH = 105.0, 20.0
NODE_SPACING_DEGREES = 0.0002
BLOCKS_PER_WAY = 3
_FIRST_LAND_ID = 10**9


class Grid:
    """`side` by `side` junctions, with `bends` nodes between each two neighbours."""

    def __init__(self, nodes: int, bends: int) -> None:
        self.bends = bends
        self.side = math.ceil(math.sqrt(nodes / (1 + 2 * bends)))
        self.block_degrees = NODE_SPACING_DEGREES * max(bends + 1, 4)

    def write(self, path: Path, *, with_land: bool = False) -> None:
        """Writes the file in the format of its suffix, by way of osmium's text format."""
        text, draft = path.with_name("draft.opl"), path.with_name(f"draft-{path.name}")
        with text.open("w", encoding="utf-8") as stream:
            land = list(self._land()) if with_land else []
            ways, relations = ([row for row in land if row[0] == kind] for kind in "wr")
            for lines in (self._nodes(), self._ways(), ways, self._restrictions(), relations):
                stream.writelines(lines)
        with osmium.SimpleWriter(draft, overwrite=True) as writer:
            osmium.apply(text, writer)
        text.unlink()
        draft.replace(path)

    def write_sites(self, path: Path, count: int) -> None:
        draw = random.Random(count)
        span = (self.side - 1) * self.block_degrees
        rows = ["id,kind,lat,lon"]
        for number in range(count):
            lat, lon = (start + span * draw.uniform(0.01, 0.99) for start in (SOUTH, WEST))
            rows.append(f"S{number},warehouse,{lat:.6f},{lon:.6f}")
        path.write_text("\n".join(rows) + "\n", encoding="utf-8")

    def _junction(self, row: int, column: int) -> int:
        """A junction's id. The nodes east of it follow, and then those north of it."""
        return 1 + (row * self.side + column) * (1 + 2 * self.bends)

    def _way(self, is_column: bool, street: int, block: int) -> int:
        return 1 + (is_column * self.side + street) * self.side + block // BLOCKS_PER_WAY

    def _nodes(self) -> Iterator[str]:
        draw = random.Random(0).random
        steps = [step / (self.bends + 1) for step in range(1, self.bends + 1)]
        offsets = [(0.0, 0.0), *((step, 0.0) for step in steps), *((0.0, step) for step in steps)]
        for row in range(self.side):
            for column in range(self.side):
                for node, (east, north) in enumerate(offsets, self._junction(row, column)):
                    lon = WEST + (column + east + draw() / 20) * self.block_degrees
                    lat = SOUTH + (row + north + draw() / 20) * self.block_degrees
                    yield f"n{node} x{lon:.7f} y{lat:.7f}\n"

    def _ways(self) -> Iterator[str]:
        draw = random.Random(1)
        for is_column in (False, True):
            for street in range(self.side):
                for block in range(0, self.side - 1, BLOCKS_PER_WAY):
                    nodes = ",".join(f"n{node}" for node in self._along(is_column, street, block))
                    way = self._way(is_column, street, block)
                    yield f"w{way} T{_tags(street, draw.random())},name=Street{way} N{nodes}\n"

    def _along(self, is_column: bool, street: int, first_block: int) -> Iterator[int]:
        last_block = min(first_block + BLOCKS_PER_WAY, self.side - 1)
        for block in range(first_block, last_block + 1):
            node = self._junction(block, street) if is_column else self._junction(street, block)
            yield node
            if block < last_block:
                first_bend = node + 1 + is_column * self.bends
                yield from range(first_bend, first_bend + self.bends)

    def _land(self) -> Iterator[str]:
        """A building on each block. One in fifty is industrial, a tenth of those as relations."""
        for block in range((self.side - 1) ** 2):
            row, column = divmod(block, self.side - 1)
            corners = [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)]
            nodes = ",".join(f"n{self._junction(row + up, column + on)}" for up, on in corners)
            number, is_relation = _FIRST_LAND_ID + block, block % 500 == 0
            tags = "landuse=industrial" if block % 50 == 0 and not is_relation else "building=yes"
            yield f"w{number} T{tags} N{nodes}\n"
            if is_relation:
                yield f"r{number} Ttype=multipolygon,landuse=industrial Mw{number}@outer\n"

    def _restrictions(self) -> Iterator[str]:
        for row in range(3, self.side - 1, 9):
            for column in range(3, self.side - 1, 12):
                node = self._junction(row, column)
                ways = self._way(False, row, column - 1), self._way(True, column, row)
                members = f"w{ways[0]}@from,n{node}@via,w{ways[1]}@to"
                yield f"r{node} Ttype=restriction,restriction=no_left_turn M{members}\n"


def _tags(street: int, chance: float) -> str:
    if street % 20 == 0:
        return "highway=primary,lanes=4,surface=asphalt"
    tags = "highway=service" if chance < 0.05 else "highway=residential"
    tags += ",maxheight=3.5" if chance > 0.98 else ""
    return tags + {2: ",oneway=yes", 7: ",oneway=-1"}.get(street % 10, "")
