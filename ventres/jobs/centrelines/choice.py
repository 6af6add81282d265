"""What the user chose: the layers, and the widest gap to close."""

from ventres.centrelines.joining import DEFAULT_TOLERANCE
from ventres.jobs.centrelines.read import LineInputs
from ventres.jobs.common.options import JOIN, LAYERS


def chosen_layers(inputs: LineInputs) -> tuple[set[str], list[str]]:
    """The layers to use, and any names that were asked for and match none. Case is ignored."""
    if (asked := inputs.settings.option(LAYERS)) is None:
        return {layer.name for layer in inputs.layers if not layer.is_hidden}, []
    spelled: dict[str, list[str]] = {}
    for layer in inputs.layers:
        spelled.setdefault(layer.name.casefold(), []).append(layer.name)
    names = [name.strip() for name in asked.split(";") if name.strip()]
    chosen = {ours for name in names for ours in spelled.get(name.casefold(), ())}
    return chosen, [name for name in names if name.casefold() not in spelled]


def join_distance(inputs: LineInputs) -> float:
    setting = inputs.settings.setting(JOIN)
    return float(setting.value) if setting else DEFAULT_TOLERANCE
