"""Small made-up road networks, laid out in metres east and north of one point."""

from xml.sax.saxutils import quoteattr

import pytest
from pyproj import Proj

from ttcrp.geodata import build_region
from ttcrp.problem import Site, SiteKind

# True to a millimetre over the few kilometres that the towns span.
_PLANE = Proj(proj="aeqd", lat_0=21, lon_0=60, ellps="WGS84")


def lon_lat(east, north):
    lon, lat = _PLANE(east, north, inverse=True)
    return round(lon, 7), round(lat, 7)


def sites_at(*points):
    """Sites A, B, C and so on."""
    return [
        Site(id=chr(65 + number), kind=SiteKind.PORT, lon=lon, lat=lat)
        for number, (lon, lat) in enumerate(lon_lat(*point) for point in points)
    ]


def about(metres):
    """Distances are rounded up, and coordinates are rounded to a centimetre."""
    return pytest.approx(metres + 0.5, abs=0.6)


class Town:
    """An OpenStreetMap file in the making. A point with a third item is another node there."""

    def __init__(self, folder):
        self.folder = folder
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, [], []
        self.missing = set()

    def node(self, point, **tags):
        self.node_tags.setdefault(point, {}).update(tags)
        return self.nodes.setdefault(point, len(self.nodes) + 1)

    def road(self, *points, **tags):
        self.ways.append(([self.node(point) for point in points], {"highway": "primary"} | tags))
        return len(self.ways)

    def restrict(self, rule, from_way, via, to_way, **tags):
        """`via` is a point, or a list of ways."""
        vias = (
            [("way", way) for way in via] if isinstance(via, list) else [("node", self.node(via))]
        )
        members = [
            ("way", from_way, "from"),
            *((*one, "via") for one in vias),
            ("way", to_way, "to"),
        ]
        self.relations.append((members, {"type": "restriction", "restriction": rule} | tags))

    def short_cut(self, **tags):
        """From A at (0, 0) to B at (1200, 0): 1,200 m by a road with these tags, or 2,000 m."""
        self.road((0, 0), (100, 0))
        self.road((100, 0), (600, 0), (1100, 0), **tags)
        self.road((1100, 0), (1200, 0))
        self.road((100, 0), (100, 400), (1100, 400), (1100, 0))
        return self

    def elements(self):
        nodes = [
            '<node id="{}" lon="{}" lat="{}">{}</node>'.format(
                number, *lon_lat(*point[:2]), _tags(self.node_tags[point])
            )
            for point, number in self.nodes.items()
            if point not in self.missing
        ]
        ways = [
            f'<way id="{number}">{"".join(map(_NODE.format, refs))}{_tags(tags)}</way>'
            for number, (refs, tags) in enumerate(self.ways, 1)
        ]
        relations = [
            f'<relation id="{number}">{"".join(_MEMBER.format(*member) for member in members)}'
            f"{_tags(tags)}</relation>"
            for number, (members, tags) in enumerate(self.relations, 1)
        ]
        return nodes + ways + relations

    def write(self, elements=None):
        path = self.folder / "town.osm"
        body = "\n".join(elements or self.elements())
        path.write_text(f'<osm version="0.6">\n{body}\n</osm>\n', encoding="utf-8")
        return path

    def build(self, *points, profile=None, **options):
        if profile is not None:
            options["profile"] = self.folder / "profile.yaml"
            options["profile"].write_text(profile, encoding="utf-8")
        return build_region(sites_at(*points), self.write(), **options)

    def there_and_back(self, *points, **options):
        """The metres from the first site to the second, and back; by default those of A and B."""
        distance_m = self.build(*(points or ((0, 0), (1200, 0))), **options).distance_m
        return distance_m[0][1], distance_m[1][0]


_NODE = '<nd ref="{}"/>'
_MEMBER = '<member type="{}" ref="{}" role="{}"/>'


def _tags(tags):
    return "".join(
        f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items() if value
    )
