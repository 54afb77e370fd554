from trigen.cli import main

main()
