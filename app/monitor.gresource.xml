<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/gstoximetry/Monitor">
    <file alias="gtk/help-overlay.ui">help-overlay.ui</file>
    <file alias="icons/scalable/apps/org.gstoximetry.Monitor.svg">icon.svg</file>
    <file>live/oxibanner.ui</file>
    <file>live/oxilimitsmenu.ui</file>
    <file>live/oxiliveview.ui</file>
    <file>oximonitorwindow.ui</file>
    <file>oxioptionsdialog.ui</file>
    <file>oxireferencedialog.ui</file>
    <file>oxisourcemenu.ui</file>
    <file>pages/dissociation.ui</file>
    <file>pages/ecmo.ui</file>
    <file>pages/oxipage.ui</file>
    <file>pages/start.ui</file>
    <file>stop-question.ui</file>
    <file>style.css</file>
  </gresource>
</gresources>
