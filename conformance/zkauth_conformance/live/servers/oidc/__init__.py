"""Tests of a server of wallets. Those that need a factor need the test configuration."""
