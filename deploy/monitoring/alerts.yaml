# The one copy of the rules. Compose cuts off everything down to `spec:`, so keep that key last.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: kentongan
spec:
  groups:
    - name: kentongan-processes
      rules:
        # Every process names all services, so the others tell of one that has no pod at all.
        - record: kentongan:service_configured
          expr: max by (service) (label_replace(kentongan_service_configured, "service", "$1", "name", "(.+)"))
        - alert: KentonganHeartbeat
          expr: count(up{job="kentongan"} == 1)
          labels: {severity: none}
          annotations:
            summary: Always firing while Kentongan is scraped. Route it to something that notices silence.
            runbook: docs/runbook.md#kentonganheartbeat
        - alert: KentonganNotScraped
          expr: absent(up{job="kentongan"} == 1)
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: Prometheus reaches no part of Kentongan.
            runbook: docs/runbook.md#kentongannotscraped
        - alert: KentonganServiceDown
          expr: kentongan:service_configured unless on (service) up{job="kentongan"} == 1
          for: 30s
          labels: {severity: critical}
          annotations:
            summary: No replica of {{ $labels.service }} answers.
            runbook: docs/runbook.md#kentonganservicedown
        - alert: KentonganReplicaDown
          expr: up{job="kentongan"} == 0 and on (service) up{job="kentongan"} == 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.instance }} of {{ $labels.service }} does not answer."
            runbook: docs/runbook.md#kentonganreplicadown
        - alert: KentonganRestarting
          expr: max by (service) (changes(process_start_time_seconds{job="kentongan"}[30m])) >= 3
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.service }} keeps restarting."
            runbook: docs/runbook.md#kentonganrestarting
        - alert: KentonganTaskFailing
          expr: sum by (service) (increase(kentongan_task_failures_total[10m])) > 0
          labels: {severity: warning}
          annotations:
            summary: A background task of {{ $labels.service }} failed.
            runbook: docs/runbook.md#kentongantaskfailing

    - name: kentongan-way
      rules:
        # A replica may hold no partition, so the freshest one counts.
        - alert: KentonganCanaryLate
          expr: min by (service) (kentongan_canary_age_seconds) > 30
          for: 30s
          labels: {severity: critical}
          annotations:
            summary: No canary reaches {{ $labels.service }}, so no warning would.
            runbook: docs/runbook.md#kentongancanarylate
        # It looks back, since a pod that has never seen a partition has no series for it.
        - alert: KentonganPartitionStalled
          expr: |
            time() - max by (service, partition) (max_over_time(kentongan_canary_timestamp_seconds[3h])) > 60
            and on (service) min by (service) (kentongan_canary_age_seconds) <= 30
          for: 30s
          labels: {severity: critical}
          annotations:
            summary: No canary reaches {{ $labels.service }} on partition {{ $labels.partition }}.
            runbook: docs/runbook.md#kentonganpartitionstalled
        - alert: KentonganConsumerBehind
          expr: sum by (service, topic) (kentongan_consumer_lag{topic!="kentongan.backlog"}) > 200
          for: 2m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.service }} is {{ $value }} messages behind on {{ $labels.topic }}."
            runbook: docs/runbook.md#kentonganconsumerbehind
        - alert: KentonganConsumerRestarting
          expr: max by (service) (increase(kentongan_consumer_restarts_total[15m])) > 5
          labels: {severity: warning}
          annotations:
            summary: A consumer of {{ $labels.service }} keeps stalling.
            runbook: docs/runbook.md#kentonganconsumerrestarting
        - alert: KentonganStageSlow
          expr: |
            histogram_quantile(0.9, sum by (service, topic, le) (
              rate(kentongan_stage_seconds_bucket{topic=~"kentongan.(reports|decisions|bulletins)"}[2m])
            )) > 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.service }} takes over a second on {{ $labels.topic }}."
            runbook: docs/runbook.md#kentonganstageslow
        - alert: KentonganOutboxStuck
          expr: max by (service) (kentongan_outbox_age_seconds) > 30
          for: 30s
          labels: {severity: critical}
          annotations:
            summary: "{{ $labels.service }} has stored messages that it cannot publish."
            runbook: docs/runbook.md#kentonganoutboxstuck
        - alert: KentonganClosingTimerWaiting
          expr: max(kentongan_closing_timer_wait_seconds) > 60
          labels: {severity: critical}
          annotations:
            summary: A timer has waited over a minute for reports that were acknowledged and are not yet handled.
            runbook: docs/runbook.md#kentonganclosingtimerwaiting
        - alert: KentonganRejects
          expr: sum by (service) (increase(kentongan_rejects_total[10m])) > 0
          labels: {severity: critical}
          annotations:
            summary: "{{ $labels.service }} refused a document or a message."
            runbook: docs/runbook.md#kentonganrejects

    - name: kentongan-sources
      rules:
        - alert: KentonganFeedStale
          expr: min by (feed) (kentongan_feed_poll_age_seconds) > 120
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: The feed {{ $labels.feed }} cannot be polled.
            runbook: docs/runbook.md#kentonganfeedstale
        # A restart forgets the last report, so it looks back.
        - alert: KentonganNoOrigins
          expr: |
            absent(
              time() - max_over_time(kentongan_source_last_report_timestamp_seconds{service="ingest-seiscomp"}[12h]) < 12 * 3600
            )
          for: 30m
          labels: {severity: warning}
          annotations:
            summary: No origin has come for 12 hours.
            runbook: docs/runbook.md#kentongannoorigins

    - name: kentongan-duty
      rules:
        - alert: KentonganDraftWaiting
          expr: max(kentongan_held_draft_age_seconds) > 60
          labels: {severity: critical}
          annotations:
            summary: A live draft has waited over a minute for an officer.
            runbook: docs/runbook.md#kentongandraftwaiting
        # It looks back a minute, so that a restart of the router does not resolve it.
        - alert: KentonganGraveAlarm
          expr: |
            max by (code) (max_over_time(kentongan_open_alarms{
              mode="live", code=~"gauge_above_warning|no_forecast|threat_without_solution|outdated_forecast|solution_changed"
            }[1m])) > 0
          labels: {severity: critical}
          annotations:
            summary: The alarm {{ $labels.code }} is open, so the public may lack a warning or have the wrong one.
            runbook: docs/runbook.md#kentongangravealarm
        - alert: KentonganAlarmUnanswered
          expr: max by (code) (kentongan_open_alarm_age_seconds{code!="new_warning"}) > 600
          labels: {severity: warning}
          annotations:
            summary: No officer has answered the alarm {{ $labels.code }} for ten minutes.
            runbook: docs/runbook.md#kentonganalarmunanswered
        # A new warning is the system at work, and the duty list is told of it.
        - alert: KentonganOfficerAlarm
          expr: sum(increase(kentongan_alarms_raised_total{mode="live", code!="new_warning"}[5m])) > 0
          labels: {severity: warning}
          annotations:
            summary: The router has raised an alarm for the duty officer.
            runbook: docs/runbook.md#kentonganofficeralarm
        - alert: KentonganNobodyOnDuty
          expr: |
            sum(min by (channel) (kentongan_duty_subscribers and on (channel) kentongan_queue_depth)) == 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: Nobody is on the duty list, so an alarm would wake no officer.
            runbook: docs/runbook.md#kentongannobodyonduty
        - alert: KentonganTargetMissed
          expr: sum by (target) (increase(kentongan_timeliness_total{mode="live", outcome="missed"}[30m])) > 0
          labels: {severity: warning}
          annotations:
            summary: A bulletin missed the target {{ $labels.target }}.
            runbook: docs/runbook.md#kentongantargetmissed

    - name: kentongan-channels
      rules:
        - alert: KentonganChannelDown
          expr: max by (channel) (kentongan_provider_up) == 0
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: No provider of {{ $labels.channel }} works.
            runbook: docs/runbook.md#kentonganchanneldown
        - alert: KentonganProviderDown
          expr: min by (channel, provider) (kentongan_provider_up) == 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: The provider {{ $labels.provider }} of {{ $labels.channel }} fails.
            runbook: docs/runbook.md#kentonganproviderdown
        # A few dead addresses can keep a short queue waiting for hours, which is KentonganQueueOld.
        - alert: KentonganQueueStalled
          expr: |
            max by (channel) (kentongan_queue_depth) >= 20
            unless sum by (channel) (increase(kentongan_deliveries_total{outcome=~"accepted|delivered"}[1m])) > 0
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: "{{ $value }} deliveries wait on {{ $labels.channel }}, and none goes out."
            runbook: docs/runbook.md#kentonganqueuestalled
        - alert: KentonganQueueOld
          expr: max by (channel) (kentongan_queue_age_seconds) > 120
          for: 1m
          labels: {severity: warning}
          annotations:
            summary: A delivery on {{ $labels.channel }} has waited over two minutes.
            runbook: docs/runbook.md#kentonganqueueold
        - alert: KentonganDeliveriesFailing
          expr: |
            sum by (channel) (increase(kentongan_deliveries_total{outcome=~"failed|expired"}[15m]))
            > 2 + 0.2 * sum by (channel) (increase(kentongan_deliveries_total{outcome="queued"}[15m]))
          labels: {severity: critical}
          annotations:
            summary: Many recipients on {{ $labels.channel }} were not reached.
            runbook: docs/runbook.md#kentongandeliveriesfailing
        - alert: KentonganWebhooksDisabled
          expr: max(kentongan_webhooks_disabled) > 0
          labels: {severity: warning}
          annotations:
            summary: "{{ $value }} webhook(s) on the list answered 410 Gone, and get nothing."
            runbook: docs/runbook.md#kentonganwebhooksdisabled
        # Destinations are not spares for one another. A refused delivery shows only at the replica that tried it.
        - alert: KentonganGtsDestinationDown
          expr: min by (destination) (kentongan_gts_destination_up) == 0
          for: 2m
          labels: {severity: critical}
          annotations:
            summary: Bulletins may not reach the GTS destination {{ $labels.destination }}.
            runbook: docs/runbook.md#kentongangtsdestinationdown
        - alert: KentonganCapFeedStale
          expr: time() - min(kentongan_cap_feed_checked_timestamp_seconds) > 60
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: A replica serves a CAP feed that may lack the latest messages.
            runbook: docs/runbook.md#kentongancapfeedstale
        - alert: KentonganCapUnsigned
          expr: sum(increase(kentongan_cap_signing_failures_total[1h])) > 0
          labels: {severity: warning}
          annotations:
            summary: A CAP message went out unsigned.
            runbook: docs/runbook.md#kentongancapunsigned

    - name: kentongan-site
      rules:
        - alert: KentonganReloadFailed
          expr: max by (what) (kentongan_reload_failed) == 1
          for: 1m
          labels: {severity: warning}
          annotations:
            summary: A change to the {{ $labels.what }} was refused, and is not in force.
            runbook: docs/runbook.md#kentonganreloadfailed
        # Each process counts the channels that are off too, and those have no queue.
        - alert: KentonganNoSubscribers
          expr: min by (channel) (kentongan_subscribers and on (channel) kentongan_queue_depth) == 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.channel }} is on, and has no subscribers."
            runbook: docs/runbook.md#kentongannosubscribers
        - alert: KentonganSubscribersSkipped
          expr: max(kentongan_subscriber_rows_skipped) > 0
          for: 1m
          labels: {severity: warning}
          annotations:
            summary: Rows of the subscriber list cannot be used, and get nothing.
            runbook: docs/runbook.md#kentongansubscribersskipped
        - alert: KentonganTemplateFailed
          expr: sum(increase(kentongan_template_fallbacks_total[1h])) > 0
          labels: {severity: warning}
          annotations:
            summary: One of the site's templates failed, and the built-in wording went out.
            runbook: docs/runbook.md#kentongantemplatefailed
        - alert: KentonganLoginsRefused
          expr: sum(increase(kentongan_console_logins_total{outcome!="accepted"}[10m])) > 20
          labels: {severity: warning}
          annotations:
            summary: Many attempts to sign in to the console have failed.
            runbook: docs/runbook.md#kentonganloginsrefused
