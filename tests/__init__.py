"""Tests of Pixel Strip. Run them with scripts/test."""
