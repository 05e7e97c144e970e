"""The actions, one file for each family. An action checks all fields before it changes a light."""
