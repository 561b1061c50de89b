# Results of LLVM's test suite, and a ready place for any benchmark that measures time, size or a score.
format_version: '2'
name: nts
metrics:
  - name: execution_time
    display_name: Execution Time
    unit: seconds
    unit_abbrev: s
    ignore_same_hash: true
    aliases: [exec]
  - name: compile_time
    display_name: Compile Time
    unit: seconds
    unit_abbrev: s
    aliases: [compile]
  - name: score
    display_name: Score
    bigger_is_better: true
    ignore_same_hash: true
  - name: mem_bytes
    display_name: Memory Use
    unit: bytes
    unit_abbrev: B
    aliases: [mem]
  - name: code_size
    display_name: Code Size
    unit: bytes
    unit_abbrev: B
    aliases: [size]
  - name: execution_status
    type: Status
    display_name: Execution Status
  - name: compile_status
    type: Status
    display_name: Compile Status
    aliases: [compilation_status]
  - name: hash_status
    type: Status
    display_name: Hash Status
  - name: hash
    type: Hash
    display_name: Binary Hash
run_fields:
  - name: llvm_project_revision
    order: true
machine_fields:
  - name: hardware
  - name: os
