"""Entry for colcon; setup.cfg holds the content."""

from setuptools import setup

setup()
