# A self-assessment. A custom integration has no tier.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: Only WLED is polled, as its pixel protocol is never answered, and a camera that a matrix shows.
  brands:
    status: done
    comment: The icon is in the integration's own brand folder.
  common-modules: done
  config-flow-test-coverage: done
  config-flow: done
  dependency-transparency: done
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: It has no conditions of its own.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: It has no triggers of its own.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: exempt
    comment: >-
      Set-up tries the output, but does not fail with it. The picture must return within seconds
      of the output, and core's retries grow to more than a minute apart. The entities are
      unavailable meanwhile, and a repair or re-authentication is raised where one is needed.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: exempt
    comment: The repository has no public address yet, so the manifest holds a placeholder.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow: done
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery-update-info: done
  discovery:
    status: done
    comment: Bridges are discovered. SPI cannot be, and core's own integration claims WLED's type.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default:
    status: exempt
    comment: It has no noisy or rarely used entities.
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices: done

  # Platinum
  async-dependency:
    status: exempt
    comment: The kernel's SPI interface only blocks, so spidev runs on a thread. All else is asyncio.
  inject-websession: done
  strict-typing: done
