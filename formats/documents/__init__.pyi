from .json_text import json_bytes as json_bytes, parse_json as parse_json, read_json as read_json
from .records import convert as convert
from .yaml_text import read_yaml as read_yaml
