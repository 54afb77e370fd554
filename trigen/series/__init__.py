"""Reading the tables and weather files that users bring, and fitting them to the model's calendar."""
