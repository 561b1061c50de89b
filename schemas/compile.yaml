# What it costs to run a compiler: time, memory and the size of its output.
format_version: '2'
name: compile
metrics:
  - name: user_time
    display_name: User Time
    unit: seconds
    unit_abbrev: s
    aliases: [user]
  - name: sys_time
    display_name: System Time
    unit: seconds
    unit_abbrev: s
    aliases: [sys]
  - name: wall_time
    display_name: Wall Time
    unit: seconds
    unit_abbrev: s
    aliases: [wall]
  - name: size_bytes
    display_name: Output Size
    unit: bytes
    unit_abbrev: B
    aliases: [size]
  - name: mem_bytes
    display_name: Memory Use
    unit: bytes
    unit_abbrev: B
    aliases: [mem]
  - name: user_status
    type: Status
    display_name: User Time Status
  - name: sys_status
    type: Status
    display_name: System Time Status
  - name: wall_status
    type: Status
    display_name: Wall Time Status
  - name: size_status
    type: Status
    display_name: Output Size Status
  - name: mem_status
    type: Status
    display_name: Memory Use Status
run_fields:
  - name: llvm_project_revision
    order: true
machine_fields:
  - name: hardware
  - name: os_version
