from gsdesk.cli.main import main

main()
