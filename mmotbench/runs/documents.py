"""YAML files, checked against the schemas in `workflows/schemas`."""

from pathlib import Path
from typing import Any

import jsonschema
import yaml

from mmotbench.errors import InputError, unknown
from mmotbench.locations import SCHEMAS


def load_document(path: Path, schema_name: str) -> dict[str, Any]:
    try:
        document: dict[str, Any] = yaml.safe_load(path.read_bytes())
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"Cannot read {path} as YAML: {error}") from None
    schema = yaml.safe_load((SCHEMAS / f"{schema_name}.schema.yaml").read_bytes())
    faults = jsonschema.Draft202012Validator(schema).iter_errors(document)
    if fault := jsonschema.exceptions.best_match(faults):
        if fault.validator == "additionalProperties":
            stray = next(key for key in fault.instance if key not in fault.schema["properties"])
            fault.message = str(unknown("key", stray, fault.schema["properties"]))
        raise InputError(f"{path}, at {fault.json_path}: {fault.message}")
    return document
