# The project's own assessment. Home Assistant grades only its built-in integrations, so the
# manifest claims no tier.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: Nothing is polled.
  brands:
    status: done
    comment: The icon is in brand/, where a custom integration keeps it.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: done
    comment: >-
      It requires NumPy and webcolors. rpi_ws281x is installed from PyPI for a strip that uses it,
      and is not in the manifest because it must be compiled.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: There are no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: There are no triggers.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: >-
      A bridge is offered only once it has published, and a local strip's build and host are
      checked. A DDP controller cannot be tested, as the protocol has no acknowledgement.
  test-before-setup:
    status: done
    comment: >-
      Bad settings fail the entry, and a missing MQTT integration has it retried. An absent bridge
      or a failed output leaves it loaded, with its entities unavailable, so that it returns at once.
  unique-config-entry:
    status: done
    comment: A bridge by its id; a local strip by the pin, device or address of its output.

  # Silver
  action-exceptions:
    status: done
    comment: >-
      A command that is refused or unanswered raises. A bridge of release 0.1 does not answer, so
      its commands are only checked before they are sent.
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: >-
      The project has no public address or code owner yet. The manifest's owner, documentation and
      issue tracker are placeholders.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: There are no credentials; the broker's belong to the MQTT integration.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: done
    comment: Bridges are discovered over MQTT. A wired strip cannot announce itself.
  discovery-update-info:
    status: exempt
    comment: A bridge is known by its id on the broker, and has no address to update.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category:
    status: done
    comment: Effect settings have none, so that the scene editor includes them; the switches have.
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations:
    status: todo
    comment: >-
      Entity names are translated. The names of effects and palettes are not: they are the words of
      the MQTT protocol.
  exception-translations:
    status: todo
    comment: >-
      Each error and repair has a translation key, but the reason inside it comes from the core,
      which the bridge shares, in English only.
  icon-translations: done
  reconfiguration-flow:
    status: done
    comment: For local strips. A bridge's settings are in its own file.
  repair-issues: done
  stale-devices:
    status: done
    comment: >-
      A segment goes when its engine drops it. A strip that a bridge stops listing may return, so
      the user deletes it.

  # Platinum
  async-dependency:
    status: exempt
    comment: >-
      There is no client library. Bridges are reached through the MQTT integration, and a local
      strip's output blocks by nature, so it has a thread of its own.
  inject-websession:
    status: exempt
    comment: No HTTP requests are made.
  strict-typing: done
