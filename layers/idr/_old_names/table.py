"""Where each name of an earlier release is now. Add a row whenever a public name moves."""

# An old module, and the module that now has its names.
MODULES: dict[str, str] = {
    "idr.linked_art.aat": "idr.core.aat",
    "idr.linked_art.importing": "idr.imports.readers.linked_art",
    "idr.linked_art.model": "idr.models.linked_art",
    "idr.services.imports": "idr.imports.requests",
    "idr.web.entry": "idr.entry",
}

# By old module: a name that changed, and its present `name` or `module:name`.
NAMES: dict[str, dict[str, str]] = {}

# By present module: an old field, property or method of a class, and its present name.
MEMBERS: dict[str, dict[str, str]] = {}

# Old parameters and their present names. A function stands under its old module and name, and a
# method under its present ones.
PARAMETERS: dict[str, dict[str, dict[str, str]]] = {}
