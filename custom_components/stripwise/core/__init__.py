"""Everything that the integration and the bridge share.

It runs on Python 3.11 and later, uses relative imports only, and never imports Home Assistant
or paho.
"""

VERSION = "0.2.0"
