from gearfea.cli.main import main

main()
