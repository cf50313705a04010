"""HTTP, WebSocket and the SPARQL Protocol: they check requests, call the core, and encode what it says."""

from .app import Api
from .rule_texts import read_rule_files, read_rule_tables

__all__ = ["Api", "read_rule_files", "read_rule_tables"]
