// sextant: reads campaign files, calls the coordinator, shows results.

#include "client/commands/commands.h"

int main(int argc, char** argv) {
  sextant::Commands commands;
  // `sextant --help` lists them in this order.
  sextant::add_init_command(commands);
  sextant::add_check_command(commands);
  sextant::add_import_command(commands);
  sextant::add_sample_command(commands);
  sextant::add_effects_command(commands);
  sextant::add_predict_command(commands);
  sextant::add_eval_command(commands);
  sextant::add_sweep_command(commands);
  sextant::add_scatter_command(commands);
  sextant::add_run_command(commands);
  sextant::add_submit_command(commands);
  sextant::add_tune_command(commands);
  sextant::add_list_command(commands);
  sextant::add_status_command(commands);
  sextant::add_watch_command(commands);
  sextant::add_best_command(commands);
  sextant::add_show_command(commands);
  sextant::add_logs_command(commands);
  sextant::add_workers_command(commands);
  sextant::add_pool_command(commands);
  sextant::add_report_command(commands);
  sextant::add_history_command(commands);
  sextant::add_tag_command(commands);
  sextant::add_compare_command(commands);
  sextant::add_checkout_command(commands);
  sextant::add_export_command(commands);
  sextant::add_pause_command(commands);
  sextant::add_resume_command(commands);
  sextant::add_cancel_command(commands);
  sextant::add_retry_command(commands);
  sextant::add_kill_command(commands);
  sextant::add_delete_command(commands);
  sextant::add_backup_command(commands);
  sextant::add_rotate_tokens_command(commands);
  sextant::add_stop_command(commands);
  return commands.run(argc, argv);
}
