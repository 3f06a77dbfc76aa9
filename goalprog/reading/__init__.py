"""Bytes to sheets, sheets to a layout, a layout to a draft."""
