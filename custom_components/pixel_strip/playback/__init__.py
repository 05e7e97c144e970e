"""The frame loop, which turns a stack of layers into frames and keeps an output fed."""
