"""Tests of a server of `attributes` in the test configuration."""
