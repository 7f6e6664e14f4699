"""From suite files to folders of instances with a manifest, and to packs."""
