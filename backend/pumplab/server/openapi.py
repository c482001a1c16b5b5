"""Prints the OpenAPI description, from which the front end's client is generated. It needs no servers."""

import json

from pumplab.server.app import create_app

if __name__ == "__main__":
    print(json.dumps(create_app().openapi(), indent=1))
