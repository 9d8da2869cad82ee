"""The trusted part. It follows a certificate's evidence, and looks for none. Start at `verdict.py`."""
