"""Running the notebooks through papermill, and what is made of the runs."""
