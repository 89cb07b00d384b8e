"""The rules of a course, each in one function.

A service takes rows and plain values, and raises `Refused` with a code. One that changes something checks who asks.
"""
