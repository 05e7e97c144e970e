# Links the real images. The tests cannot, since ESP-IDF and its compilers have to be downloaded.
name: Firmware

on:
  push:
    branches: [main]
    paths: [firmware/**, tests/firmware/image.yaml, .github/workflows/firmware.yml]
  pull_request:
    paths: [firmware/**, tests/firmware/image.yaml, .github/workflows/firmware.yml]
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  link:
    name: ${{ matrix.variant }}, ${{ matrix.esphome }} ESPHome
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        variant: [esp32, esp32s3, esp32c3, esp32c6]
        esphome: [oldest, newest] # Users build with whichever they have.
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
      - run: pip install ${{ matrix.esphome == 'oldest' && '-r firmware/requirements.txt' || 'esphome' }}
      - run: esphome -s variant ${{ matrix.variant }} compile tests/firmware/image.yaml
