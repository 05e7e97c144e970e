"""The actions, a file for each family. Each checks all its fields before it changes a light."""
