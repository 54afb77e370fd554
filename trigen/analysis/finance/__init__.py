"""Whether a plant pays: its cash flow year by year, and what its customers save."""

from trigen.analysis.finance.appraisal import Appraisal, npv

__all__ = ["Appraisal", "npv"]
