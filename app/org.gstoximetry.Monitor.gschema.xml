<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="gst-oximetry">
  <schema id="org.gstoximetry.Monitor" path="/org/gstoximetry/Monitor/">
    <key name="window-size" type="(ii)">
      <default>(1024, 680)</default>
      <summary>The window's width and height</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="last-sensor" type="(aysu)">
      <default>(b'', '', 0)</default>
      <summary>The last sensor's port, protocol and baud rate</summary>
    </key>
  </schema>
</schemalist>
