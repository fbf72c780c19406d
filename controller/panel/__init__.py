"""The web panel: an ordinary OPC UA client, with no map and no other way into the controller."""
