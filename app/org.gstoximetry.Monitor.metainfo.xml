<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.gstoximetry.Monitor</id>
  <name>Oximetry Monitor</name>
  <name xml:lang="de">Oximetrie-Monitor</name>
  <summary>Watch SpO2 and pulse from a sensor or a recording</summary>
  <summary xml:lang="de">SpO2 und Puls von einem Sensor oder aus einer Aufzeichnung verfolgen</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>LGPL-2.1-or-later</project_license>
  <description>
    <p>
      Shows the pulse wave, the vitals and their alarms from a sensor board, a recording or a
      simulator, and records the raw light. It is research software, and not a medical device.
    </p>
    <p xml:lang="de">
      Zeigt Pulswelle, Vitalwerte und deren Alarme von einer Sensorplatine, aus einer Aufzeichnung oder
      aus einem Simulator und zeichnet das Rohsignal auf. Dies ist Forschungssoftware und kein
      Medizinprodukt.
    </p>
  </description>
  <launchable type="desktop-id">org.gstoximetry.Monitor.desktop</launchable>
  <provides>
    <binary>oxi-monitor</binary>
    <mediatype>application/x-edf</mediatype>
    <mediatype>application/x-bdf</mediatype>
    <mediatype>application/x-matlab-data</mediatype>
    <mediatype>application/x-viatom</mediatype>
    <mediatype>application/x-contec-spo2</mediatype>
    <mediatype>application/x-vital-recorder</mediatype>
    <mediatype>text/x-wfdb-header</mediatype>
    <mediatype>text/csv</mediatype>
    <mediatype>text/tab-separated-values</mediatype>
  </provides>
  <requires>
    <display_length compare="ge">360</display_length>
  </requires>
  <releases>
    <release version="0.2.0" date="2026-12-25"/>
  </releases>
  <content_rating type="oars-1.1"/>
</component>
