"""Tests of a server of `membership`, with open enrolment. A proof takes seconds, so tests share or spare them."""
