"""One solver's data, packed for others: for COCO's archive, or for a CEC competition."""
