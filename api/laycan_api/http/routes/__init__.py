"""The routes. Each function's name and docstring become its name and description in the OpenAPI document."""
