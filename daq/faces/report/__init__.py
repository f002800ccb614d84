"""One HTML page about an estimate. `campaign.campaign_report` and `study.write_study_report` are the ways in.

Each fills a `page.Report` with text, tables and charts. Only the templates write markup, and they escape all text.
"""
