"""The JSON and .npz radio maps that gsdesk itself exports."""
