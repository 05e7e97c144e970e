name: Bug report
description: Something does not work as the manual says.
labels: [bug]
body:
  - type: markdown
    attributes:
      value: >-
        For a dark strip, wrong colours or flicker, try
        [Troubleshooting](https://github.com/OWNER/pixel-strip/blob/main/docs/troubleshooting.md) first.
  - type: textarea
    id: problem
    attributes:
      label: What happened, and what did you expect?
    validations:
      required: true
  - type: textarea
    id: steps
    attributes:
      label: How can it be repeated?
      description: The steps, or the action's or automation's YAML.
    validations:
      required: true
  - type: input
    id: versions
    attributes:
      label: Versions of Pixel Strip and Home Assistant
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics
      description: >-
        Choose "Download diagnostics" in the strip's menu, and drop the file here. It holds neither
        the key nor the host.
  - type: textarea
    id: log
    attributes:
      label: Log
      description: The lines that name pixel_strip, from Settings > System > Logs.
      render: text
