<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/gstoximetry/Monitor">
    <file alias="gtk/help-overlay.ui">help-overlay.ui</file>
    <file alias="icons/scalable/apps/org.gstoximetry.Monitor.svg">icon.svg</file>
    <file alias="oxibanner.ui">live/oxibanner.ui</file>
    <file>oxibedpage.ui</file>
    <file alias="oxilimitsmenu.ui">live/oxilimitsmenu.ui</file>
    <file>oximonitorwindow.ui</file>
    <file>oxioptionsdialog.ui</file>
    <file>oxireferencedialog.ui</file>
    <file alias="oxisignalstate.ui">live/oxisignalstate.ui</file>
    <file>stop-question.ui</file>
    <file>style.css</file>
  </gresource>
</gresources>
