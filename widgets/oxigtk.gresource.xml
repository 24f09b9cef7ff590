<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/gstoximetry/gtk">
    <file>style.css</file>
  </gresource>
</gresources>
