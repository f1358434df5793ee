"""When each foot lifts and lands: our method and those of the papers."""
