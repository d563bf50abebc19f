name: glyphwalk verify
description: Simulates a generated core beside its model, and proves that the two are equal. It needs a Linux runner with apt.

inputs:
  model:
    description: The model's file
    required: true
  rtl:
    description: The folder that `glyphwalk gen` wrote
    required: true
  name:
    description: Which core, if the folder holds several
  samples:
    description: A set or a page to simulate, in place of samples that are made from the trees
  junit:
    description: Where to write the JUnit report
    default: glyphwalk-junit.xml
  waveform:
    description: Where to write the clocks that led to a failure
    default: glyphwalk-failure.vcd

runs:
  using: composite
  steps:
    # This comes first, since another action's step may change what these two name.
    - id: source
      shell: bash
      env:
        REPOSITORY: ${{ github.action_repository }}
        TAG: ${{ github.action_ref }}
      run: |
        cd "$GITHUB_ACTION_PATH"
        printf 'repository=%s\ntag=%s\n' "$REPOSITORY" "$TAG" >> "$GITHUB_OUTPUT"
        echo "digest=$(find Cargo.* src sw hdl gen sim -type f -exec sha256sum {} + | sort | sha256sum | cut -c -32)" >> "$GITHUB_OUTPUT"
    - uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/glyphwalk/bin
        key: glyphwalk-${{ runner.arch }}-${{ steps.source.outputs.digest }}
    - uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/glyphwalk/simulators
        key: glyphwalk-simulators-${{ runner.arch }}-${{ steps.source.outputs.digest }}-${{ hashFiles(format('{0}/**', inputs.rtl)) }}
    - shell: bash
      run: '"$GITHUB_ACTION_PATH/.github/scripts/install"'
      env:
        REPOSITORY: ${{ steps.source.outputs.repository }}
        TAG: ${{ steps.source.outputs.tag }}
    - shell: bash
      run: '"$GITHUB_ACTION_PATH/.github/scripts/verify"'
      env:
        MODEL: ${{ inputs.model }}
        RTL: ${{ inputs.rtl }}
        CORE: ${{ inputs.name }}
        SAMPLES: ${{ inputs.samples }}
        JUNIT: ${{ inputs.junit }}
        WAVEFORM: ${{ inputs.waveform }}
