; Untested. After `python installer/build_app.py`:  iscc /DVersion=0.1.0 installer\windows\gsdesk.iss
[Setup]
AppName=gsdesk
AppVersion={#Version}
DefaultDirName={autopf}\gsdesk
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=gsdesk-setup
UninstallDisplayIcon={app}\gsdesk-window.exe

[Files]
Source: "dist\gsdesk\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\gsdesk"; Filename: "{app}\gsdesk-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.gsdesk"; ValueType: string; ValueData: "gsdesk.project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\gsdesk.project"; ValueType: string; ValueData: "gsdesk project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\gsdesk.project\DefaultIcon"; ValueType: string; ValueData: "{app}\gsdesk-window.exe,0"
Root: HKA; Subkey: "Software\Classes\gsdesk.project\shell\open\command"; ValueType: string; ValueData: """{app}\gsdesk-window.exe"" ""%1"""
