"""The formatter service, which writes each bulletin's texts from the catalogue's templates and phrases."""
