#!/usr/bin/python3
"""Fails if a public name in one of the GIR files lacks a Since tag."""

import sys
from xml.etree import ElementTree

KINDS = {"bitfield", "class", "constant", "constructor", "enumeration",
         "function", "interface", "method", "property", "record", "signal",
         "virtual-method"}
CLASS_STRUCT = "{http://www.gtk.org/introspection/glib/1.0}is-gtype-struct-for"


def list_public(node, path):
    for child in node:
        if (child.tag.split("}")[1] in KINDS
                and child.get("stability") != "Private"
                and CLASS_STRUCT not in child.attrib
                and "moved-to" not in child.attrib):
            name = f"{path}.{child.get('name')}"
            yield name, child.get("version")
            yield from list_public(child, name)


for file in sys.argv[1:]:
    namespace = ElementTree.parse(file).find("{*}namespace")
    versions = list(list_public(namespace, namespace.get("name")))
    untagged = [name for name, version in versions if not version]
    if untagged or not versions:
        sys.exit(f"These lack a Since tag: {' '.join(untagged)}")
