<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/gst-oximetry/review">
    <file>oxireview.ui</file>
  </gresource>
</gresources>
