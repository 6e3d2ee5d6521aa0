"""Which part of a path a name in a template stands for, under every edition of a scheme."""

from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme


def part_for(scheme: Scheme, ai: str, name: str) -> ApplicationIdentifier | None:
    """Return the part that has this name now, or last had it, in paths of the key type `ai`."""
    for edition in (scheme, *reversed(scheme.former)):
        for key_type in filter(None, map(edition.key_type, scheme.codes(ai))):
            if edition.key_type(name) == key_type:
                return key_type
            if part := edition.qualifier(key_type, name):
                return part
    return None


def ais_by_name(scheme: Scheme, ai: str) -> dict[str, str]:
    """Return the `ai` that each name stands for in templates of the key type `ai`.

    A name that has passed to another part keeps its first use, since stored templates rely on it.
    """
    ais = {name: part.ai for e in scheme.editions for name, part in e.names.items()}
    for edition in reversed(scheme.editions) if scheme.former else ():
        for key_type in (k for k in edition.key_types if k.ai in scheme.codes(ai)):
            usable = {key_type, *(edition.qualifier(key_type, n) for n in key_type.qualifiers)}
            ais |= {name: part.ai for name, part in edition.names.items() if part in usable}
    return ais
