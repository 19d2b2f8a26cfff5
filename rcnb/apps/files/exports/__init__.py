"""The tables that ETABS and SAP2000 export, turned into a schedule."""

from rcnb.apps.files.exports.conversion import export_schedule

__all__ = ["export_schedule"]
