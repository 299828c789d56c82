<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-joinscope-project">
    <comment>JoinScope project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="joinscope"/>
    <glob pattern="*.joinscope"/>
  </mime-type>
</mime-info>
