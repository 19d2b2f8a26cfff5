"""The companion studies: sensitivity, beams, confinement and plastic design."""

# The study of sensitivity needs this function of the core, which `rcnb` does not export.
from rcnb.studies.frozen_axis import frozen_resistance

__all__ = ["frozen_resistance"]
