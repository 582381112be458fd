# For `promtool test rules`, beside the rules.yaml that Compose makes from alerts.yaml.
# In each case the site is sound for five minutes and the alert is quiet; then the fault comes, and it fires.
rule_files: [rules.yaml]
evaluation_interval: 30s
tests:
  - name: KentonganHeartbeat
    interval: 10s
    input_series:
      - {series: 'up{job="kentongan",service="router"}', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganHeartbeat"}', exp_samples: []}
      - eval_time: 6m
        expr: count(ALERTS{alertname="KentonganHeartbeat", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganNotScraped
    interval: 10s
    input_series:
      - {series: 'up{job="kentongan",service="router"}', values: 1x29 0x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganNotScraped"}', exp_samples: []}
      - eval_time: 7m
        expr: count(ALERTS{alertname="KentonganNotScraped", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganServiceDown
    interval: 10s
    input_series:
      - {series: 'kentongan_service_configured{name="router"}', values: 1x400}
      - {series: 'kentongan_service_configured{name="channel-sms"}', values: 1x400}
      - {series: 'kentongan_service_configured{name="channel-fax"}', values: 1x400}
      - {series: 'up{job="kentongan",service="router",instance="a"}', values: 1x29 0x300}
      - {series: 'up{job="kentongan",service="router",instance="b"}', values: 1x400}
      - {series: 'up{job="kentongan",service="channel-sms"}', values: 1x29 0x300}
      - {series: 'up{job="kentongan",service="channel-fax"}', values: 1x29 stale}
      - {series: 'up{job="kentongan",service="channel-gts"}', values: 0x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganServiceDown"}', exp_samples: []}
      - eval_time: 6m
        expr: count by (service) (ALERTS{alertname="KentonganServiceDown", alertstate="firing"})
        exp_samples: [{labels: '{service="channel-sms"}', value: 1}, {labels: '{service="channel-fax"}', value: 1}]

  - name: KentonganReplicaDown
    interval: 10s
    input_series:
      - {series: 'up{job="kentongan",service="router",instance="a"}', values: 1x29 0x300}
      - {series: 'up{job="kentongan",service="router",instance="b"}', values: 1x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganReplicaDown"}', exp_samples: []}
      - eval_time: 11m
        expr: count by (service) (ALERTS{alertname="KentonganReplicaDown", alertstate="firing"})
        exp_samples: [{labels: '{service="router"}', value: 1}]

  - name: KentonganRestarting
    interval: 10s
    input_series:
      - {series: 'process_start_time_seconds{job="kentongan",service="router"}', values: 0x29 300x5 360x5 420x20}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganRestarting"}', exp_samples: []}
      - eval_time: 8m
        expr: count by (service) (ALERTS{alertname="KentonganRestarting", alertstate="firing"})
        exp_samples: [{labels: '{service="router"}', value: 1}]

  - name: KentonganTaskFailing
    interval: 10s
    input_series:
      - {series: 'kentongan_task_failures_total{service="router"}', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganTaskFailing"}', exp_samples: []}
      - eval_time: 6m
        expr: count by (service) (ALERTS{alertname="KentonganTaskFailing", alertstate="firing"})
        exp_samples: [{labels: '{service="router"}', value: 1}]

  - name: KentonganCanaryLate
    interval: 10s
    input_series:
      - {series: 'kentongan_canary_age_seconds{service="formatter",instance="a"}', values: 3x29 10+10x300}
      - {series: 'kentongan_canary_age_seconds{service="formatter",instance="b"}', values: 100+10x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganCanaryLate"}', exp_samples: []}
      - eval_time: 7m
        expr: count by (service) (ALERTS{alertname="KentonganCanaryLate", alertstate="firing"})
        exp_samples: [{labels: '{service="formatter"}', value: 1}]

  - name: KentonganPartitionStalled
    interval: 10s
    input_series:
      - {series: 'kentongan_canary_age_seconds{service="router"}', values: 3x400}
      - {series: 'kentongan_canary_timestamp_seconds{service="router",partition="0"}', values: 0+10x400}
      - {series: 'kentongan_canary_timestamp_seconds{service="router",partition="1"}', values: 0+10x29 stale}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganPartitionStalled"}', exp_samples: []}
      - eval_time: 30m
        expr: count by (service, partition) (ALERTS{alertname="KentonganPartitionStalled", alertstate="firing"})
        exp_samples: [{labels: '{service="router",partition="1"}', value: 1}]

  - name: KentonganConsumerBehind
    interval: 10s
    input_series:
      - {series: 'kentongan_consumer_lag{service="audit-log",topic="kentongan.receipts"}', values: 2x29 900x300}
      - {series: 'kentongan_consumer_lag{service="router",topic="kentongan.backlog"}', values: 5000x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganConsumerBehind"}', exp_samples: []}
      - eval_time: 8m
        expr: count by (service, topic) (ALERTS{alertname="KentonganConsumerBehind", alertstate="firing"})
        exp_samples: [{labels: '{service="audit-log",topic="kentongan.receipts"}', value: 1}]

  - name: KentonganConsumerRestarting
    interval: 10s
    input_series:
      - {series: 'kentongan_consumer_restarts_total{service="router",topic="kentongan.reports"}', values: 0x29 1+1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganConsumerRestarting"}', exp_samples: []}
      - eval_time: 7m
        expr: count by (service) (ALERTS{alertname="KentonganConsumerRestarting", alertstate="firing"})
        exp_samples: [{labels: '{service="router"}', value: 1}]

  - name: KentonganStageSlow
    interval: 10s
    input_series:
      - {series: 'kentongan_stage_seconds_bucket{service="router",topic="kentongan.reports",le="1.0"}', values: 0+6x29 174x300}
      - {series: 'kentongan_stage_seconds_bucket{service="router",topic="kentongan.reports",le="2.5"}', values: 0+6x400}
      - {series: 'kentongan_stage_seconds_bucket{service="router",topic="kentongan.reports",le="+Inf"}', values: 0+6x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganStageSlow"}', exp_samples: []}
      - eval_time: 12m
        expr: count by (service, topic) (ALERTS{alertname="KentonganStageSlow", alertstate="firing"})
        exp_samples: [{labels: '{service="router",topic="kentongan.reports"}', value: 1}]

  - name: KentonganOutboxStuck
    interval: 10s
    input_series:
      - {series: 'kentongan_outbox_age_seconds{service="router"}', values: 0x29 10+10x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganOutboxStuck"}', exp_samples: []}
      - eval_time: 7m
        expr: count by (service) (ALERTS{alertname="KentonganOutboxStuck", alertstate="firing"})
        exp_samples: [{labels: '{service="router"}', value: 1}]

  - name: KentonganClosingTimerWaiting
    interval: 10s
    input_series:
      - {series: 'kentongan_closing_timer_wait_seconds', values: 0x20 10+10x4 0x3 10+10x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganClosingTimerWaiting"}', exp_samples: []}
      - eval_time: 7m
        expr: count(ALERTS{alertname="KentonganClosingTimerWaiting", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganRejects
    interval: 10s
    input_series:
      - {series: 'kentongan_rejects_total{service="toast-adapter"}', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganRejects"}', exp_samples: []}
      - eval_time: 6m
        expr: count by (service) (ALERTS{alertname="KentonganRejects", alertstate="firing"})
        exp_samples: [{labels: '{service="toast-adapter"}', value: 1}]

  - name: KentonganFeedStale
    interval: 10s
    input_series:
      - {series: 'kentongan_feed_poll_age_seconds{feed="fdsnws"}', values: 4x29 10+10x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganFeedStale"}', exp_samples: []}
      - eval_time: 9m
        expr: count by (feed) (ALERTS{alertname="KentonganFeedStale", alertstate="firing"})
        exp_samples: [{labels: '{feed="fdsnws"}', value: 1}]

  - name: KentonganNoOrigins
    interval: 10s
    input_series:
      - {series: 'kentongan_source_last_report_timestamp_seconds{service="ingest-seiscomp",source="seiscomp"}', values: -42900x6 stale}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganNoOrigins"}', exp_samples: []}
      - eval_time: 36m
        expr: count(ALERTS{alertname="KentonganNoOrigins", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganDraftWaiting
    interval: 10s
    input_series:
      - {series: 'kentongan_held_draft_age_seconds', values: 0x29 10+10x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganDraftWaiting"}', exp_samples: []}
      - eval_time: 7m
        expr: count(ALERTS{alertname="KentonganDraftWaiting", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  # Half an hour on they still fire, and one of them while the router restarts.
  - name: KentonganGraveAlarm
    interval: 10s
    input_series:
      - {series: 'kentongan_open_alarms{code="gauge_above_warning",mode="live"}', values: 0x29 1x300}
      - {series: 'kentongan_open_alarms{code="no_forecast",mode="live"}', values: 0x29 1x179 stale _x5 1x100}
      - {series: 'kentongan_open_alarms{code="threat_without_solution",mode="live"}', values: 0x29 1x300}
      - {series: 'kentongan_open_alarms{code="outdated_forecast",mode="live"}', values: 0x29 1x300}
      - {series: 'kentongan_open_alarms{code="solution_changed",mode="live"}', values: 0x29 1x300}
      - {series: 'kentongan_open_alarms{code="no_forecast",mode="test"}', values: 1x400}
      - {series: 'kentongan_open_alarms{code="new_warning",mode="live"}', values: 1x400}
      - {series: 'kentongan_open_alarms{code="implausible_value",mode="live"}', values: 1x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganGraveAlarm"}', exp_samples: []}
      - eval_time: 35m30s
        expr: count by (code) (ALERTS{alertname="KentonganGraveAlarm", alertstate="firing"})
        exp_samples:
          - {labels: '{code="gauge_above_warning"}', value: 1}
          - {labels: '{code="no_forecast"}', value: 1}
          - {labels: '{code="threat_without_solution"}', value: 1}
          - {labels: '{code="outdated_forecast"}', value: 1}
          - {labels: '{code="solution_changed"}', value: 1}

  - name: KentonganAlarmUnanswered
    interval: 10s
    input_series:
      - {series: 'kentongan_open_alarm_age_seconds{code="possible_twin"}', values: 0x29 10+10x300}
      - {series: 'kentongan_open_alarm_age_seconds{code="refused_report"}', values: 0x29 10+10x30 0x300}
      - {series: 'kentongan_open_alarm_age_seconds{code="new_warning"}', values: 1000+10x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganAlarmUnanswered"}', exp_samples: []}
      - eval_time: 16m
        expr: count by (code) (ALERTS{alertname="KentonganAlarmUnanswered", alertstate="firing"})
        exp_samples: [{labels: '{code="possible_twin"}', value: 1}]

  - name: KentonganOfficerAlarm
    interval: 10s
    input_series:
      - {series: 'kentongan_alarms_raised_total{code="refused_report",mode="live"}', values: 0x29 1x300}
      - {series: 'kentongan_alarms_raised_total{code="new_warning",mode="live"}', values: 0+1x400}
      - {series: 'kentongan_alarms_raised_total{code="no_forecast",mode="test"}', values: 0+1x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganOfficerAlarm"}', exp_samples: []}
      - eval_time: 6m
        expr: count(ALERTS{alertname="KentonganOfficerAlarm", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganNobodyOnDuty
    interval: 10s
    input_series:
      - {series: 'kentongan_duty_subscribers{channel="sms"}', values: 2x29 0x300}
      - {series: 'kentongan_duty_subscribers{channel="email"}', values: 0x400}
      - {series: 'kentongan_duty_subscribers{channel="fax"}', values: 1x400}
      - {series: 'kentongan_queue_depth{channel="sms"}', values: 0x400}
      - {series: 'kentongan_queue_depth{channel="email"}', values: 0x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganNobodyOnDuty"}', exp_samples: []}
      - eval_time: 11m
        expr: count(ALERTS{alertname="KentonganNobodyOnDuty", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganTargetMissed
    interval: 10s
    input_series:
      - {series: 'kentongan_timeliness_total{target="national",mode="live",outcome="missed"}', values: 0x29 1x300}
      - {series: 'kentongan_timeliness_total{target="national",mode="test",outcome="missed"}', values: 0+1x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganTargetMissed"}', exp_samples: []}
      - eval_time: 6m
        expr: count by (target) (ALERTS{alertname="KentonganTargetMissed", alertstate="firing"})
        exp_samples: [{labels: '{target="national"}', value: 1}]

  - name: KentonganChannelDown
    interval: 10s
    input_series:
      - {series: 'kentongan_provider_up{channel="sms",provider="kannel-1"}', values: 0x400}
      - {series: 'kentongan_provider_up{channel="sms",provider="smpp-2"}', values: 1x29 0x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganChannelDown"}', exp_samples: []}
      - eval_time: 7m
        expr: count by (channel) (ALERTS{alertname="KentonganChannelDown", alertstate="firing"})
        exp_samples: [{labels: '{channel="sms"}', value: 1}]

  - name: KentonganProviderDown
    interval: 10s
    input_series:
      - {series: 'kentongan_provider_up{channel="sms",provider="kannel-1"}', values: 1x29 0x300}
      - {series: 'kentongan_provider_up{channel="sms",provider="smpp-2"}', values: 1x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganProviderDown"}', exp_samples: []}
      - eval_time: 11m
        expr: count by (channel, provider) (ALERTS{alertname="KentonganProviderDown", alertstate="firing"})
        exp_samples: [{labels: '{channel="sms",provider="kannel-1"}', value: 1}]

  - name: KentonganQueueStalled
    interval: 10s
    input_series:
      - {series: 'kentongan_queue_depth{channel="sms"}', values: 5000x400}
      - {series: 'kentongan_deliveries_total{channel="sms",outcome="accepted"}', values: 0+10x29 290x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganQueueStalled"}', exp_samples: []}
      - eval_time: 8m
        expr: count by (channel) (ALERTS{alertname="KentonganQueueStalled", alertstate="firing"})
        exp_samples: [{labels: '{channel="sms"}', value: 1}]

  - name: KentonganQueueOld
    interval: 10s
    input_series:
      - {series: 'kentongan_queue_age_seconds{channel="sms"}', values: 0x29 10+10x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganQueueOld"}', exp_samples: []}
      - eval_time: 9m
        expr: count by (channel) (ALERTS{alertname="KentonganQueueOld", alertstate="firing"})
        exp_samples: [{labels: '{channel="sms"}', value: 1}]

  - name: KentonganDeliveriesFailing
    interval: 10s
    input_series:
      - {series: 'kentongan_deliveries_total{channel="sms",outcome="queued"}', values: 0x5 100x300}
      - {series: 'kentongan_deliveries_total{channel="sms",outcome="failed"}', values: 0x9 3x19 40x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganDeliveriesFailing"}', exp_samples: []}
      - eval_time: 6m
        expr: count by (channel) (ALERTS{alertname="KentonganDeliveriesFailing", alertstate="firing"})
        exp_samples: [{labels: '{channel="sms"}', value: 1}]

  - name: KentonganWebhooksDisabled
    interval: 10s
    input_series:
      - {series: 'kentongan_webhooks_disabled', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganWebhooksDisabled"}', exp_samples: []}
      - eval_time: 6m
        expr: count(ALERTS{alertname="KentonganWebhooksDisabled", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganGtsDestinationDown
    interval: 10s
    input_series:
      - {series: 'kentongan_gts_destination_up{destination="line",instance="a"}', values: 1x29 0x300}
      - {series: 'kentongan_gts_destination_up{destination="line",instance="b"}', values: 1x400}
      # One failed delivery, which keeps the gauge at 0 for up to a minute and a half.
      - {series: 'kentongan_gts_destination_up{destination="backup",instance="a"}', values: 1x39 0x8 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganGtsDestinationDown"}', exp_samples: []}
      - eval_time: 8m
        expr: count by (destination) (ALERTS{alertname="KentonganGtsDestinationDown", alertstate="firing"})
        exp_samples: [{labels: '{destination="line"}', value: 1}]

  - name: KentonganCapFeedStale
    interval: 10s
    input_series:
      - {series: 'kentongan_cap_feed_checked_timestamp_seconds', values: 0+10x29 290x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganCapFeedStale"}', exp_samples: []}
      - eval_time: 8m
        expr: count(ALERTS{alertname="KentonganCapFeedStale", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganCapUnsigned
    interval: 10s
    input_series:
      - {series: 'kentongan_cap_signing_failures_total', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganCapUnsigned"}', exp_samples: []}
      - eval_time: 6m
        expr: count(ALERTS{alertname="KentonganCapUnsigned", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganReloadFailed
    interval: 10s
    input_series:
      - {series: 'kentongan_reload_failed{what="subscribers"}', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganReloadFailed"}', exp_samples: []}
      - eval_time: 7m
        expr: count by (what) (ALERTS{alertname="KentonganReloadFailed", alertstate="firing"})
        exp_samples: [{labels: '{what="subscribers"}', value: 1}]

  - name: KentonganNoSubscribers
    interval: 10s
    input_series:
      - {series: 'kentongan_subscribers{channel="sms"}', values: 40x29 0x300}
      - {series: 'kentongan_subscribers{channel="fax"}', values: 0x400}
      - {series: 'kentongan_queue_depth{channel="sms"}', values: 0x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganNoSubscribers"}', exp_samples: []}
      - eval_time: 11m
        expr: count by (channel) (ALERTS{alertname="KentonganNoSubscribers", alertstate="firing"})
        exp_samples: [{labels: '{channel="sms"}', value: 1}]

  - name: KentonganSubscribersSkipped
    interval: 10s
    input_series:
      - {series: 'kentongan_subscriber_rows_skipped', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganSubscribersSkipped"}', exp_samples: []}
      - eval_time: 7m
        expr: count(ALERTS{alertname="KentonganSubscribersSkipped", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganTemplateFailed
    interval: 10s
    input_series:
      - {series: 'kentongan_template_fallbacks_total', values: 0x29 1x300}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganTemplateFailed"}', exp_samples: []}
      - eval_time: 6m
        expr: count(ALERTS{alertname="KentonganTemplateFailed", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]

  - name: KentonganLoginsRefused
    interval: 10s
    input_series:
      - {series: 'kentongan_console_logins_total{outcome="refused"}', values: 0x29 5+5x300}
      - {series: 'kentongan_console_logins_total{outcome="accepted"}', values: 0+5x400}
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertname="KentonganLoginsRefused"}', exp_samples: []}
      - eval_time: 7m
        expr: count(ALERTS{alertname="KentonganLoginsRefused", alertstate="firing"})
        exp_samples: [{labels: '{}', value: 1}]
