<?xml version="1.0" encoding="UTF-8"?>
<!-- The types of recording that shared-mime-info does not know. Fonts also end in .bdf, and other
     programs' files in .rec and .mat, so the first bytes decide. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <comment xml:lang="de">EDF-Aufzeichnung</comment>
    <acronym>EDF</acronym>
    <expanded-acronym>European Data Format</expanded-acronym>
    <glob pattern="*.edf"/>
    <magic priority="40">
      <match type="string" offset="0" value="0       ">
        <match type="string" offset="170" value=".">
          <match type="string" offset="173" value="."/>
        </match>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/x-bdf">
    <comment>BDF recording</comment>
    <comment xml:lang="de">BDF-Aufzeichnung</comment>
    <acronym>BDF</acronym>
    <expanded-acronym>BioSemi Data Format</expanded-acronym>
    <glob pattern="*.bdf"/>
    <magic>
      <match type="string" offset="0" value="\377BIOSEMI"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-matlab-data">
    <comment>MATLAB data</comment>
    <comment xml:lang="de">MATLAB-Daten</comment>
    <magic>
      <match type="string" offset="0" value="MATLAB 5.0 MAT-file"/>
      <match type="string" offset="0" value="MATLAB 7.3 MAT-file"/>
    </magic>
  </mime-type>
  <mime-type type="text/x-wfdb-header">
    <comment>WFDB record</comment>
    <comment xml:lang="de">WFDB-Aufzeichnung</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.hea"/>
  </mime-type>
  <mime-type type="application/x-viatom">
    <comment>Wellue or Viatom recording</comment>
    <comment xml:lang="de">Wellue- oder Viatom-Aufzeichnung</comment>
    <glob pattern="*.vld"/>
    <magic>
      <match type="string" offset="0" value="\001\003\000\000\000\000\000\000\004\000"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-contec-spo2">
    <comment>Contec recording</comment>
    <comment xml:lang="de">Contec-Aufzeichnung</comment>
    <glob pattern="*.spo2"/>
    <glob pattern="*.spor"/>
  </mime-type>
  <mime-type type="application/x-vital-recorder">
    <comment>Vital Recorder recording</comment>
    <comment xml:lang="de">Vital-Recorder-Aufzeichnung</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.vital"/>
  </mime-type>
  <mime-type type="application/vnd.ant.fit">
    <comment>Garmin FIT file</comment>
    <comment xml:lang="de">Garmin-FIT-Datei</comment>
    <magic>
      <match type="string" offset="8" value=".FIT"/>
    </magic>
  </mime-type>
</mime-info>
