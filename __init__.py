"""From an optimiser to a COCO/BBOB report in one command."""
