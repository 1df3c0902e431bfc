<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-gsdesk">
    <comment>gsdesk project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="gsdesk"/>
    <glob pattern="*.gsdesk"/>
    <magic priority="60"><match type="string" offset="68" value="GSDK"/></magic>
  </mime-type>
</mime-info>
