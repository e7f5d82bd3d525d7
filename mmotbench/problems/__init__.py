"""Problems, their solutions, and the catalogue of named problems."""
