"""Fetches images from the media library and from entities, and follows those that change."""
