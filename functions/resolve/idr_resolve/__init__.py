"""The public function: the hot path. It routes by hand and loads the rest on demand."""
