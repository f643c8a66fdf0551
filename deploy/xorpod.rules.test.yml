# For 'promtool test rules': each alert is quiet before its fault, and fires after it.
rule_files: [xorpod.rules.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="xorpod"}', values: 1x9 0x60}
    alert_rule_test:
      - {alertname: XorPodServerDown, eval_time: 9m}
      - alertname: XorPodServerDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, job: "xorpod"}
            exp_annotations: {summary: "xorpod serve does not answer. Run 'systemctl status xorpod'."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_up', values: 1x4 0 1x3 0x60}
    alert_rule_test:
      - {alertname: XorPodUnreachable, eval_time: 6m}
      - alertname: XorPodUnreachable
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The controller does not answer. Check its cable and power."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_state{state="lost"}', values: 0x9 1x60}
    alert_rule_test:
      - {alertname: XorPodDataLost, eval_time: 9m}
      - alertname: XorPodDataLost
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical, state: "lost"}
            exp_annotations: {summary: "Data cannot be read. Put back any missing chips, and run 'xorpod status'."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_safe_failures', values: 1x9 0x60}
    alert_rule_test:
      - {alertname: XorPodNoProtection, eval_time: 9m}
      - alertname: XorPodNoProtection
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "One more failure may lose data. Fit blank chips, and run 'xorpod rebuild'."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_state{state="degraded"}', values: 0x9 1x60}
    alert_rule_test:
      - {alertname: XorPodDegraded, eval_time: 12m}
      - alertname: XorPodDegraded
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, state: "degraded"}
            exp_annotations: {summary: "A chip is missing. Fit a blank one, and run 'xorpod rebuild'."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_remaining_groups{work="rebuild"}', values: 100-1x39 60x60}
    alert_rule_test:
      - {alertname: XorPodWorkStalled, eval_time: 39m}
      - alertname: XorPodWorkStalled
        eval_time: 75m
        exp_alerts:
          - exp_labels: {severity: warning, work: "rebuild"}
            exp_annotations: {summary: "The rebuild makes no progress. Run 'xorpod status'."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_to_free_bytes', values: 0x9 2097152x60}
    alert_rule_test:
      - {alertname: XorPodSwitchBlocked, eval_time: 9m}
      - alertname: XorPodSwitchBlocked
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The chips call for the higher tolerance. Free 2MiB so that the data fits."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_used_bytes', values: 80x29 95x60}
      - {series: 'xorpod_capacity_bytes', values: 100x90}
    alert_rule_test:
      - {alertname: XorPodNearlyFull, eval_time: 29m}
      - alertname: XorPodNearlyFull
        eval_time: 46m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The array is 95% full. Delete files, and run fstrim."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_chip_wear_ratio{socket="4"}', values: 0.7x9 0.9x60}
    alert_rule_test:
      - {alertname: XorPodChipWorn, eval_time: 9m}
      - alertname: XorPodChipWorn
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, socket: "4"}
            exp_annotations: {summary: "The chip in socket 4 is nearly worn out. Run 'xorpod advise'."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_chip_errors_total{socket="4",kind="read"}', values: 0x9 5x60}
      - {series: 'xorpod_chip_errors_total{socket="4",kind="corrected"}', values: 0+9x70}
    alert_rule_test:
      - {alertname: XorPodChipErrors, eval_time: 9m}
      - alertname: XorPodChipErrors
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, socket: "4"}
            exp_annotations: {summary: "The chip in socket 4 gives errors. Run 'xorpod scrub'."}

  - interval: 1m
    input_series:
      - {series: 'xorpod_restarts_total', values: 0x4 1x4 6x60}
    alert_rule_test:
      - {alertname: XorPodRestarting, eval_time: 9m}
      - alertname: XorPodRestarting
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The controller keeps restarting. Check its power supply, and run 'xorpod events'."}
